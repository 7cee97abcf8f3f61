;;; strd-mode.el --- Edit and play strd scores -*- lexical-binding: t -*-

;;; Commentary:

;; Needs Eglot, which is part of Emacs from version 29.

;;; Code:

(require 'eglot)

(defclass strd-server (eglot-lsp-server) ())

(defvar strd-command '("strd" "lsp")
  "The command that starts the server.")

(defun strd--send (command)
  "Have the server carry out COMMAND at point."
  (let ((place (eglot--TextDocumentPositionParams)))
    (eglot--signal-textDocument/didChange)
    (jsonrpc-request (eglot--current-server-or-lose) :workspace/executeCommand
                     (list :command command :arguments (vector place)))))

(defun strd-play-statement ()
  "Play the statement at point."
  (interactive)
  (strd--send "strd.playStatement"))

(defun strd-play ()
  "Play the whole buffer."
  (interactive)
  (strd--send "strd.play"))

(defun strd-hush ()
  "Stop every track."
  (interactive)
  (strd--send "strd.hush"))

(defun strd-undo ()
  "Take back the last change to the music.  The buffer stays as it is."
  (interactive)
  (strd--send "strd.undo"))

(defun strd-redo ()
  "Make that change again."
  (interactive)
  (strd--send "strd.redo"))

(defun strd-pause ()
  "Pause the music, or go on."
  (interactive)
  (strd--send "strd.pause"))

(cl-defmethod eglot-handle-notification ((_server strd-server) (_method (eql strd/lit)) &key uri ranges)
  "Light the RANGES of the buffer at URI."
  (when-let* ((path (url-unhex-string (url-filename (url-generic-parse-url uri))))
              (buffer (find-buffer-visiting (decode-coding-string path 'utf-8))))
    (with-current-buffer buffer
      (remove-overlays nil nil 'strd-lit t)
      (seq-doseq (range ranges)
        (let ((overlay (make-overlay (eglot--lsp-position-to-point (plist-get range :start))
                                     (eglot--lsp-position-to-point (plist-get range :end)))))
          (overlay-put overlay 'strd-lit t)
          (overlay-put overlay 'face 'isearch))))))

(defvar strd-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-<return>") #'strd-play-statement)
    (define-key map (kbd "C-c C-c") #'strd-play-statement)
    (define-key map (kbd "C-c C-b") #'strd-play)
    (define-key map (kbd "C-c C-k") #'strd-hush)
    (define-key map (kbd "C-c C-u") #'strd-undo)
    (define-key map (kbd "C-c C-r") #'strd-redo)
    (define-key map (kbd "C-c C-p") #'strd-pause)
    map))

;;;###autoload
(define-derived-mode strd-mode prog-mode "strd"
  "Major mode for strd scores."
  (setq-local comment-start "// ")
  (modify-syntax-entry ?/ ". 124")
  (modify-syntax-entry ?* ". 23b")
  (modify-syntax-entry ?\n ">")
  (setq font-lock-defaults '((("^let\\_>" . font-lock-keyword-face) ("^[[:alnum:]_$]+: " . font-lock-type-face))))
  (eglot-ensure))

(add-to-list 'eglot-server-programs (cons 'strd-mode (lambda (&rest _) (cons 'strd-server strd-command))))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.strd\\'" . strd-mode))

(provide 'strd-mode)
;;; strd-mode.el ends here
